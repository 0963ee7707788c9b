<?xml version="1.0" encoding="UTF-8"?>
<simconf>
  <simulation>
    <randomseed>7</randomseed>
    <radiomedium>
      se.sics.cooja.radiomediums.UDGM
      <transmitting_range>30.0</transmitting_range>
      <interference_range>45.0</interference_range>
      <success_ratio_tx>0.9</success_ratio_tx>
      <success_ratio_rx>0.8</success_ratio_rx>
    </radiomedium>
    <motetype>se.sics.cooja.mspmote.SkyMoteType<commands>touch ran</commands></motetype>
    <mote>
      <interface_config>se.sics.cooja.interfaces.Position<x>0</x><y>0</y><z>0</z></interface_config>
      <interface_config>se.sics.cooja.mspmote.interfaces.MspMoteID<id>1</id></interface_config>
    </mote>
    <mote>
      <interface_config>se.sics.cooja.interfaces.Position<x>25</x><y>-5</y><z>0</z></interface_config>
      <interface_config>se.sics.cooja.mspmote.interfaces.MspMoteID<id>7</id></interface_config>
    </mote>
    <mote>
      <interface_config>se.sics.cooja.interfaces.Position<x>50</x><y>0</y><z>2</z></interface_config>
      <interface_config>se.sics.cooja.mspmote.interfaces.MspMoteID<id>12</id></interface_config>
    </mote>
  </simulation>
  <plugin>se.sics.cooja.plugins.TimeLine<plugin_config><mote>0</mote></plugin_config></plugin>
</simconf>
