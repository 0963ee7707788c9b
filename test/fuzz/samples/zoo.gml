Creator "a test"
graph [
  # node [ id 9 ]
  node [ id 0 label "Hub" Longitude 0 Latitude 0 ]
  node [ id 1 label "Hub" Longitude 90 Latitude 0 ]
  node [ id 2 label "S&#227;o &amp; Co" graphics [ x 5 y 6 fill "#cccccc" ] ]
  edge [ source 0 target 1 LinkLabel "OC-192c" ]
  edge [ source 0 target 1 LinkLabel "45 Mbps DS-3" ]
  edge [ source 1 target 2 LinkSpeed "2.5" LinkSpeedUnits "G" delay "7 ms" ]
  edge [ source 2 target 0 ]
  edge [ source 2 target 2 ]
]
