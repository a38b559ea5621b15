# BX.2.00: the Shell called by a program, which hears of errors if it cares to.
+ watcher.pl1
: watcher: procedure (line, reject);
: dcl line char (*), reject bit (1);
: dcl shell entry (char (*), bit (1));
: dcl ioa_ entry options (variable);
:      on shell_error call ioa_ ("heard");
:      call shell (line, reject);
:      call ioa_ ("returned");
: end watcher;
+ careless.pl1
: careless: procedure;
: dcl shell entry (char (*) varying);
:      call shell ("str
: ing one; nosuch");
:      call shell ("string two");
: end careless;
+ stopper.pl1
: stopper: procedure;
: dcl ioa_ entry options (variable);
:      on cleanup call ioa_ ("abandoned");
:      signal mishap;
: end stopper;
! pl1 (watcher careless stopper)

! watcher "string a" 0
| a
| returned
! watcher nosuch 0; string next
| shell: Segment not found. nosuch
| heard
| returned
| next
! watcher ">system_library>string a" 1
~ ^shell: A pathname is not allowed
| heard
| returned

# One varying string is a call too, and a newline in it is ignored.
! careless
| one
| shell: Segment not found. nosuch
| two

# An unclaimed signal counts as an error once the Shell has control again.
! watcher stopper 0
...
! start
| heard
| returned

# release -all drops every level, and the options that they pushed down.
! stopper ||[brief]
...
! stopper
...
! release -all
| abandoned
| abandoned
! option brief; start
| off
~ ^start:
