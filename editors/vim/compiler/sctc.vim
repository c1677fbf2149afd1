" :make builds the model in the buffer. Its arguments go to `sctc build`.

if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'sctc'

if exists(':CompilerSet') != 2
  command -nargs=* CompilerSet setlocal <args>
endif

CompilerSet makeprg=sctc\ build\ --message-format\ short\ $*\ --\ %:S
" sctc counts characters. Of what Vim offers, screen columns (%v) come nearest.
CompilerSet errorformat=%trror:\ %m,%tarning:\ %m,%f:%l:%v:\ %trror:\ %m,%f:%l:%v:\ %tarning:\ %m
