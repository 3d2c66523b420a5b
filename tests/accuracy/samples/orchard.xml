<?xml version="1.0" encoding="UTF-8"?>
<!-- An orchard's year. -->
<orchard name="Long Acre" hectares="3">
  <owner>
    <name>Ines Marek</name>
    <since>1998</since>
  </owner>
  <rows>
    <row number="1" faces="south">
      <tree kind="pear" planted="2004"/>
      <tree kind="pear" planted="2006"/>
      <note>Prune before March</note>
    </row>
    <row number="2" faces="west">
      <tree kind="plum" planted="2011"/>
      <tree kind="damson" planted="2011"/>
      <note>Net against birds</note>
    </row>
  </rows>
  <harvests>
    <harvest year="2023">
      <crop kind="pear">410</crop>
      <crop kind="plum">230</crop>
    </harvest>
    <harvest year="2024">
      <crop kind="pear">385</crop>
      <crop kind="plum">260</crop>
      <crop kind="damson">40</crop>
    </harvest>
  </harvests>
  <tools>
    <tool kept="shed">ladder</tool>
    <tool kept="barn">press</tool>
  </tools>
</orchard>
