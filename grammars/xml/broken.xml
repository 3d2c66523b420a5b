<?xml version="1.0"?>
<pantry>
  <shelf name="top">
    <jar>salt</jar>
  <shelf name="bottom">
    <jar>flour</jar>
  </shelf>
</pantry>
