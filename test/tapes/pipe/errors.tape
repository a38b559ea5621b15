# A faulty pipeline gets one message and a return code, before any record moves.
+ kept
: old text
! create_dir box; create locked; set_acl locked r

! pipe
~ ^pipe: Expected argument missing\. Usage:
! pipe " "
| pipe: The pipeline has no stage.
| pipe: Return code 1.
! pipe `literal a|> kept|NoSuch x'
| pipe: Unknown stage. NoSuch
| pipe: Return code 1.
! pipe `literal a|'
| pipe: A stage is missing beside a separator. |
| pipe: Return code 1.
! pipe `(end ? literal a'
| pipe: Unknown option. literal
| pipe: Return code 1.
! pipe `(end ?'
| pipe: The options have no closing parenthesis.
| pipe: Return code 1.
! pipe `(end) hole'
| pipe: This option needs one character. end
| pipe: Return code 1.
! pipe `(end |) hole'
| pipe: The end character is also the stage separator. |
| pipe: Return code 1.
! pipe `a:hole|a:hole'
| pipe: The label is defined twice. a:
| pipe: Return code 1.
! pipe `literal x|b:'
| pipe: No earlier stage has this label. b:
| pipe: Return code 1.
! pipe `(end ?) a.x:hole ? a.x:'
| pipe: The stream is defined twice. a.x:
| pipe: Return code 1.
! pipe `a.1:hole'
| pipe: A stream identifier needs a letter. a.1:
| pipe: Return code 1.
! pipe `*:|console'
| pipe: A connector needs CALLPIPE. *:
| pipe: Return code 1.

# Every stage checks its operands before any of them starts.
! pipe `literal new|> kept|take many|locate /open|count|fanin 2'
| pipe: take: The operands are {first|last} {NUMBER}. many
| pipe: locate: The operand must be one /string/. /open
| pipe: count: The operands are chars, words and lines.
| pipe: fanin: This stage takes no operand. 2
| pipe: Return code 1.
! pipe `< absent|> kept'
| pipe: <: Entry not found. >user_dir_dir>Guest.MAC>absent
| pipe: Return code 1.
! pipe `> kept'
| pipe: >: This stage cannot be the first of its pipeline.
| pipe: Return code 1.
! pipe `literal a|< kept'
| pipe: <: This stage must be the first of its pipeline.
| pipe: Return code 1.
! pipe `literal a|console|> box|>> locked|> *.x|>'
| pipe: >: Entry is a directory. >user_dir_dir>Guest.MAC>box
| pipe: >>: Incorrect access on entry. >user_dir_dir>Guest.MAC>locked
| pipe: >: A star name is not allowed here. *.x
| pipe: >: Expected argument missing.
| pipe: Return code 1.
! print kept
| old text
