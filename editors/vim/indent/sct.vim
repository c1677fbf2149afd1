" Indents .sct models: one level for each block, and two more for the rest of a line that is broken.

if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=SctIndent(v:lnum) indentkeys=0},!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

" Whether a line begins inside a comment. It needs the syntax to be on.
function! s:InComment(number) abort
  let l:column = max([1, match(getline(a:number), '\S') + 1])
  return getline(a:number) !~# '^\s*/[/*]' && synIDattr(synID(a:number, l:column, 0), 'name') =~# 'Comment\|Todo'
endfunction

" A line without its comments, and with its strings and quoted names emptied.
function! s:Code(number) abort
  let l:line = (s:InComment(a:number) ? '/*' : '') . getline(a:number)
  let l:opaque = '\v"%(\\.|[^"\\])*"|`[^`]*`|//.*|/\*.{-}%(\*/|$)'
  return trim(substitute(l:line, l:opaque, '\=submatch(0)[0] ==# "/" ? " " : "_"', 'g'))
endfunction

" The nearest line above that has code, or 0.
function! s:Above(number) abort
  let l:number = prevnonblank(a:number - 1)
  while l:number > 0 && s:Code(l:number) ==# ''
    let l:number = prevnonblank(l:number - 1)
  endwhile
  return l:number
endfunction

" Whether a line goes on with the one above.
function! s:Continues(number) abort
  let l:above = s:Above(a:number)
  return l:above > 0 && s:Code(l:above) !~# '[;{}]$' && s:Code(a:number) !~# '^}'
endfunction

function! SctIndent(number) abort
  if s:InComment(a:number)
    return -1
  endif
  let l:above = s:Above(a:number)
  if l:above == 0
    return 0
  endif
  let l:first = l:above
  while s:Continues(l:first)
    let l:first = s:Above(l:first)
  endwhile
  let l:levels = s:Code(l:above) =~# '{$'
  if s:Code(a:number) =~# '^}'
    let l:levels -= 1
  elseif s:Continues(a:number)
    if l:first != l:above
      return indent(l:above)
    endif
    " The values of an enum are lines of its block.
    let l:levels = s:Code(s:Above(l:first)) =~# '^enum\>.*{$' ? 0 : 2
  endif
  return max([0, indent(l:first) + l:levels * shiftwidth()])
endfunction
