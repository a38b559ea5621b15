# Several streams: order, ends that travel both ways, and stalls.
+ pets
: cat
: big dog
:
: goldfish

# A record goes all the way before the next one starts, and each pipeline ends before an unrelated one begins.
! pipe `< pets|take 2|console|rx change \.\* <\&>|console'
| cat
| <cat>
| big dog
| <big dog>
! pipe `(end ?) ? literal a|literal b|console ? literal c|console ?'
| b
| a
| c

# take and drop end their head before the tail starts, so fanin can join the two again.
! pipe `(end ?) < pets|t:take 1|f:fanin|console ? t:|take last|f:'
| cat
| goldfish
! pipe `(end ?) < pets|d:drop last 3|f:fanin|console ? d:|count lines|f:'
| cat
| 3
! pipe `< pets|take 0|count lines|console'; pipe `< pets|drop last 9|count lines|console'
| 0
| 0

# With a secondary stream, count passes its input on.
! pipe `(end ?) < pets|c:count lines chars|take 1|console ? c:|console'
| cat
| 18 4

# When a fanout ends, its primary reader hears of it first.
! pipe `(end ?) < pets|f:fanout|count lines|console ? f:|count chars|console'
| 4
| 18

# console and > go on when nobody reads them; a filter stops.
! pipe `< pets|> all|take 1|hole'; pipe `< all|count lines|console'
| 4
! pipe `console|take 1|console'
! one
| one
! two
!

# A stall names the stages that wait, changes no segment, and the session goes on.
! pipe `(end ?) < pets|a:fanout|b:fanin|> pets ? a:|b:'
| pipe: The pipeline is stalled.
| pipe: Stage 1 (<) waits to write stream 0.
| pipe: Stage 2 (a:fanout) waits to write stream 1.
| pipe: Stage 3 (b:fanin) waits to read stream 0.
| pipe: Stage 4 (>) waits to read stream 0.
| pipe: Return code 1.
! contents pets
| cat big dog  goldfish
! pipe `f:faninany|f:'
| pipe: The pipeline is stalled.
| pipe: Stage 1 (f:faninany) waits to read any stream.
| pipe: Return code 1.

# A pipeline may replace, or append to, the segment that it reads.
! pipe `< pets|locate /g/|> pets'; pipe `< pets|>> pets'; contents pets
| big dog goldfish big dog goldfish
