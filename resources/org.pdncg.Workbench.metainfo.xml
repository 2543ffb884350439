<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.pdncg.Workbench</id>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <name>pdNCG Workbench</name>
  <summary>Reconstruct pictures and signals from few measurements</summary>
  <description>
    <p>
      A workbench for compressed sensing. Open a picture, a sound or your own measurements, choose
      total variation or a dictionary, and watch a primal-dual Newton method reconstruct it as you
      move the sliders.
    </p>
    <ul>
      <li>Noise, blur and holes in photos; MRI from one coil or many; CT from few views</li>
      <li>Live plots of the error, the conjugate-gradient iterations and the spectrum</li>
      <li>Comparisons, parameter sweeps and figures for papers</li>
      <li>Lessons and a presentation mode for teaching</li>
    </ul>
  </description>
  <launchable type="desktop-id">org.pdncg.Workbench.desktop</launchable>
  <provides>
    <binary>pdncg-workbench</binary>
    <binary>pdncg</binary>
    <mediatype>application/x-pdncg-project</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
