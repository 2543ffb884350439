<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <schema id="org.pdncg.Workbench" path="/org/pdncg/Workbench/">
    <key name="width" type="i">
      <default>1366</default>
      <summary>Window width</summary>
    </key>
    <key name="height" type="i">
      <default>768</default>
      <summary>Window height</summary>
    </key>
    <key name="maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximised</summary>
    </key>
    <key name="show-settings" type="b">
      <default>true</default>
      <summary>Whether the settings panel shows</summary>
    </key>
    <key name="show-runs" type="b">
      <default>true</default>
      <summary>Whether the runs panel shows</summary>
    </key>
    <key name="divider" type="i">
      <default>-1</default>
      <summary>The height of the pictures and timeline; -1 is automatic</summary>
    </key>
    <key name="pictures" type="as">
      <default>[]</default>
      <summary>The displays in the upper row; empty for the usual ones</summary>
    </key>
    <key name="plots" type="as">
      <default>[]</default>
      <summary>The displays in the lower row; empty for the usual ones</summary>
    </key>
    <key name="open-pictures-as" type="s">
      <default>''</default>
      <summary>“original” to simulate, “picture” to restore; empty until the user has chosen</summary>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
      <summary>The URIs of recent files, newest first</summary>
    </key>
  </schema>
</schemalist>
