<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>KBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>0</x><y>0</y></coordinates></node>
   <node id="B"><coordinates><x>0</x><y>45</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1">
    <source>A</source><target>B</target>
    <preInstalledModule><capacity>64.0</capacity></preInstalledModule>
   </link>
   <link id="L2"><source>B</source><target>A</target></link>
  </links>
 </networkStructure>
</network>
