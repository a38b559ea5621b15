# A syntax error names the problem and marks the place.
! string a]b
| shell: Syntax error. The ] at column 9 closes nothing: string a-->]b
! string é it's
| shell: Syntax error. The ' at column 12 closes nothing: string é it-->'s
! string ||[string a
| shell: Syntax error. The [ at column 10 is never closed: string ||-->[string a
! string ([string a)]
| shell: Syntax error. The ) at column 18 does not match what is open: string ([string a-->)]
! string (a; b)
| shell: Syntax error. The ; at column 10 is inside parentheses: string (a-->; b)
! string [string "a (b"]
| shell: Syntax error. The ( at column 3 of a function's value is never closed: a -->(b
! string (a [string "b; c"])
| shell: Syntax error. A function's value ends a command inside parentheses.

# Of a long line, only the neighbourhood is shown.
! string 0123456789 0123456789 0123456789 0123456789 ) 0123456789 0123456789 0123456789 0123456789
| shell: Syntax error. The ) at column 52 closes nothing: ...456789 0123456789 0123456789 0123456789 -->) 0123456789 0123456789 0123456789 012345...

# Names that can be no segment.
! ""; string next
| shell: Segment not found.
! $a
| shell: Segment not found. $a
! a_name_that_is_longer_than_thirty_two_characters
| shell: Segment not found. a_name_that_is_longer_than_thirty_two_characters
! >
| shell: Segment not found. >

# Wrong calls of the Shell's own commands.
! shell; shell -bogus a; option; option dialect 1970; exec_com; ec nosuch; context a; release now; logout now
| shell: Expected argument missing. Usage: shell {-reject_pathnames} LINE
| shell: Unknown control argument. -bogus
| option: Wrong number of arguments. Usage: option NAME {VALUE}
| option: Invalid argument. The dialect is 1967 or 1968, not 1970.
| exec_com: Expected argument missing. Usage: exec_com PATH {ARGS}
| exec_com: Entry not found. nosuch
| context: Too many arguments. Usage: context
| release: Invalid argument. Usage: release {-all}
| logout: Too many arguments. Usage: logout
! special_char semicolon (a > ab "" %)
| special_char: Invalid argument. "a" is not one punctuation mark other than _, < and >.
| special_char: Invalid argument. ">" is not one punctuation mark other than _, < and >.
| special_char: Invalid argument. "ab" is not one punctuation mark other than _, < and >.
| special_char: Invalid argument. "" is not one punctuation mark other than _, < and >.
| special_char: Invalid argument. "%" is the escape character.

# The 1967 dialect.
! option dialect 1967
! string a /* it`s
| shell: Syntax error. The / at column 10 begins a comment that is never closed: string a -->/* it`s
! print_args x(a)
| shell: Syntax error. The ( at column 13 begins a list, which can only be a whole argument: print_args x-->(a)
! print_args (a)x
| shell: Syntax error. The x at column 15 needs a space after the list: print_args (a)-->x
! string (a b)
| string: Invalid argument. Argument 1.
