<opsa-mef><define-fault-tree name="f">
<define-gate name="t"><atleast min="2"><xor><event name="a"/><event name="b"/></xor><not><event name="c"/></not><event name="h"/></atleast></define-gate>
<define-house-event name="h"><constant value="true"/></define-house-event>
<define-parameter name="p"><mul><int value="2"/><float value="0.1"/></mul></define-parameter>
<define-basic-event name="c"><periodic-test><parameter name="p"/><int value="1"/><int value="0"/><system-mission-time/></periodic-test></define-basic-event>
<define-CCF-group name="g" model="beta-factor"><members><basic-event name="a"/><basic-event name="b"/></members>
<distribution><Weibull><int value="3"/><int value="2"/><int value="0"/><system-mission-time/></Weibull></distribution><factor><float value="0.1"/></factor></define-CCF-group>
</define-fault-tree></opsa-mef>
