# list, status, list_acl and help.
! list
| Directory empty.
+ poem
: two words
+ box>inner
: x
! add_name poem verse; link poem door; list
| sma       dir  box
|          link  door -> >user_dir_dir>Guest.MAC>poem
| rw         10  poem verse
! ls v* box
| rw         10  verse poem
| rw          2  inner
! ls nosuch *.none
| list: Entry not found. >user_dir_dir>Guest.MAC>nosuch
| list: No entry matches the star name. >user_dir_dir>Guest.MAC>*.none
! ls >
...
~ dir  system_library$
...

! status verse door
| pathname:  >user_dir_dir>Guest.MAC>poem
| type:      segment
| names:     poem verse
| access:    rw
| length:    10 characters, 3 words
~ ^modified:  \d\d/\d\d/\d\d  \d{4}\.\d gmt \w{3}$
|
| pathname:  >user_dir_dir>Guest.MAC>door
| type:      link
| names:     door
| target:    >user_dir_dir>Guest.MAC>poem
...

! set_acl door re Ann.Lab *.*; list_acl poem
...
| re    Ann.Lab
...
| re    *.*
! delete_acl poem Ann.Lab Bob.Lab *.*; la p*
| delete_acl: The user is not on the access control list. Bob.Lab on >user_dir_dir>Guest.MAC>poem
| poem:
|   rw    Guest.MAC

! help
~ help NAME
...
~ ^pipe +run records through
...
! help pr
| print, pr: print text segments
...
+ mine.info
: mine: my own topic
! help mine nosuch
| mine: my own topic
| help: No such topic. nosuch (help alone lists them)
