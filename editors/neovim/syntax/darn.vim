if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'darn'

syntax match darnToken /\<_*\u\w*/
syntax match darnDefinition /\<_*\l\w*\ze\s*=/
syntax match darnDirective /%\w\+/
syntax match darnComment /#.*/
syntax region darnLiteral start=/"/ skip=/\\./ end=/"/ oneline
syntax region darnRegex start=+/+ skip=/\\./ end=+/+ oneline

highlight default link darnToken Type
highlight default link darnDefinition Function
highlight default link darnDirective PreProc
highlight default link darnComment Comment
highlight default link darnLiteral String
highlight default link darnRegex Special
