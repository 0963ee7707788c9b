# Node 9 is sent east, turns north on its way, and is then put back on the y axis.
$node_(4) set X_ 0
$node_(4) set Y_ 0
$node_(9) set X_ 10.0
$node_(9) set Y_ 0.0
$node_(9) set Z_ 1.5
$god_ set-dist 4 9 1
$ns_ at 20.0 "$node_(9) setdest 30 100 5"
$ns_ at 10.0 "$node_(9) setdest 100 0 2";
$ns_ at 12.0 "$god_ set-dist 4 9 2"
$ns_ at 30 "$node_(9) set X_ 0"
