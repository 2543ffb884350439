<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pdncg-project">
    <comment>pdNCG Workbench project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="org.pdncg.Workbench"/>
    <magic priority="70">
      <match type="string" offset="30" value="pdncg-project.json"/>
    </magic>
    <glob pattern="*.pdncg"/>
  </mime-type>
</mime-info>
