# Each error gives its cause and its place.

! rx test "ab\q" x
| rx: Translation failed. Unknown escape sequence, at character 3 of "ab\q"
! rx test "a\(b\|c" x
| rx: Translation failed. The group is not closed, at character 2 of "a\(b\|c"
! rx test "a\(b\}X" x
| rx: Translation failed. The wrong bracket closes the group, at character 5 of "a\(b\}X"
! rx test "ab\)" x
| rx: Translation failed. No group is open, at character 3 of "ab\)"
! rx test "x\[ab" x
| rx: Translation failed. The set is not closed, at character 2 of "x\[ab"
! rx test "\[a\.\]" x
| rx: Translation failed. A set holds only characters and classes, at character 4 of "\[a\.\]"
! rx test "a\<1,2\>" x
| rx: Translation failed. Bounds hold only digits and one colon, at character 5 of "a\<1,2\>"
! rx test "a\|\*" x
| rx: Translation failed. There is nothing to repeat, at character 4 of "a\|\*"
! rx test "" x
| rx: Translation failed. The expression is empty.
! rx change a "b\" x
| rx: Invalid argument. The change ends with the escape, at character 2 of "b\"
! rx change a "b\c" x
| rx: Invalid argument. The change has no character to copy, at character 2 of "b\c"
! rx change "\{a\}X\*" - aa
| rx: A fatal error has occurred. One match defines the label X twice: "\{a\}X\*"
! rx change_all a b cat dog
| rx: String 2 does not match.
! rx grep a b
~ ^rx: Invalid argument\. grep\. The operations are change, change_all, .* and test\.$

# Huge counts get an answer or a refusal.
! rx test "a\<2000000\>" a
| false
! rx change "a\<1:2000000\>" - baab
| b-b
! rx test "a\<99999999999999999999\>" a
| rx: Translation failed. A count is above 2000000, at character 4 of "a\<99999999999999999999\>"
! rx test "a\<1000\>\<1000\>" a
| false
! rx test "a\<1000\>\<1000\>\<1000\>" a
~ ^rx: Translation failed\. The repeated groups are too large, at character 25 of
! rx change "\(ab\)\<1:100000\>" - xababx
| x-x

# The stage.
! pipe "literal a|rx"
~ ^rx: .* The operation is missing\.$
...
! pipe "literal a|rx change a"
~ ^rx: .* The change is missing\.$
...
! pipe "literal a|rx test a b"
~ ^rx: .* An operand with blanks needs double quotes\.$
...
! pipe "literal b|literal a|rx change_all a x|console"
| x
| rx: The expression does not match, in record 2.
...
! pipe "literal b|rx change_some a x|console"
| b
| rx: No record matches.
...
