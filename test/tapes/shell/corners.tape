# A command that a value ends runs before the functions to its right.
! option k old
! option k [string "new; string"] [option k]
| new
! print_args |[string a [string "b; string c"] d]
| <a b c d>

# brief acts on its context from any kind of brackets, and a lasting setting overrides it.
! string [brief] [option brief]; brief; option brief
| on
| off
! string ||[brief] ||[option brief off] [option brief]
| off
! (string print_args) ||[context] a
| string
| a
| <a>

# With pathnames rejected, a value may still supply one as an argument.
! shell -reject_pathnames "[string string a]>b [string >c]"
| a>b >c
! shell -reject_pathnames "string ran; ||[string] (string >system_library>string) a"
~ ^shell: A pathname

# Macros: many arguments, other ampersands, continuation, and a line that fails.
+ many.ec
: string &10&1 &0 &x && &
: print_args con%
: tinued "two
: lines"
: string &2
: string last
! many a "it's" c d e f g h i j
| ja &0 &x && &
| <continued>
| <two
| lines>
~ ^shell: Syntax error
| last

# A macro may delete itself, be named by pathname, and change the dialect for its next line.
+ sub>once.ec
: delete sub>once.ec; option dialect 1967
: print_args (a b); option dialect 1968
! sub>once; exists sub>once.ec
| (<a> <b>)
| false

# A directory does not hide a command.
! create_dir print_wdir; print_wdir
| >user_dir_dir>Guest.MAC

# 1967: comments separate, an escaped escape does not continue the line, and an escaped accent opens nothing.
! option dialect 1967
! /* first */ a%:b: print_args a/* it`s */b /**/ c/d %` 100%%
| <a>
| <b>
| <c/d>
| <`>
| <100%>
