" Vim reads this file inside its own group of autocommands.
" vint: -ProhibitAutocmdWithNoGroup
autocmd BufNewFile,BufRead *.sct setlocal filetype=sct
