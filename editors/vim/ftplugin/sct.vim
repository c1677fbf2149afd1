" Settings for .sct buffers.

if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s formatoptions-=t formatoptions+=croql
setlocal include=^\\s*import\\> suffixesadd=.sct
setlocal expandtab shiftwidth=2 softtabstop=2
compiler sctc

let b:undo_ftplugin = 'setlocal comments< commentstring< formatoptions< include< suffixesadd<'
let b:undo_ftplugin .= ' expandtab< shiftwidth< softtabstop< makeprg< errorformat< | unlet! b:current_compiler'
