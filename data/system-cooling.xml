<?xml version="1.0"?>
<!-- Two pump trains draw on one tank, and each needs the grid or the diesel. -->
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">
      <or>
        <basic-event name="TankEmpty"/>
        <and><gate name="TrainA"/><gate name="TrainB"/></and>
      </or>
    </define-gate>
    <define-gate name="TrainA">
      <or><basic-event name="PumpA"/><basic-event name="ValveA"/><gate name="NoPower"/></or>
    </define-gate>
    <define-gate name="TrainB">
      <or>
        <basic-event name="PumpB"/><basic-event name="ValveB"/><gate name="NoPower"/>
        <house-event name="TrainBIsolated"/>
      </or>
    </define-gate>
    <define-gate name="NoPower">
      <and><basic-event name="Grid"/><basic-event name="Diesel"/></and>
    </define-gate>
    <define-CCF-group name="Valves" model="beta-factor">
      <members><basic-event name="ValveA"/><basic-event name="ValveB"/></members>
      <distribution><float value="3e-3"/></distribution>
      <factor><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-parameter name="PumpRate" unit="hours-1"><float value="5e-4"/></define-parameter>
    <define-house-event name="TrainBIsolated"><constant value="false"/></define-house-event>
    <define-basic-event name="TankEmpty"><float value="1e-5"/></define-basic-event>
    <define-basic-event name="Diesel"><float value="0.03"/></define-basic-event>
    <define-basic-event name="Grid">
      <exponential><float value="1e-4"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="PumpA">
      <exponential><parameter name="PumpRate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="PumpB">
      <exponential><parameter name="PumpRate"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
