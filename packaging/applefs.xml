<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-binary2">
    <comment>Binary II archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="string" offset="0" value="\nGL">
        <match type="byte" offset="18" value="2"/>
      </match>
    </magic>
    <glob pattern="*.bny"/>
    <glob pattern="*.bqy"/>
    <glob pattern="*.bxy"/>
    <glob pattern="*.bse"/>
  </mime-type>
  <mime-type type="application/x-nufx">
    <comment>ShrinkIt archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="string" offset="0" value="N\xF5F\xE9l\xE5"/>
    </magic>
    <glob pattern="*.shk"/>
    <glob pattern="*.sdk"/>
    <glob pattern="*.sea" weight="40"/>
  </mime-type>
  <mime-type type="application/applefile">
    <comment>AppleSingle or AppleDouble file</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="big32" offset="0" value="0x00051600"/>
      <match type="big32" offset="0" value="0x00051607"/>
      <match type="little32" offset="0" value="0x00051600"/>
    </magic>
    <glob pattern="*.as"/>
    <glob pattern="*.applesingle"/>
  </mime-type>
  <mime-type type="application/mac-binhex40">
    <glob pattern="*.hqx"/>
  </mime-type>
  <mime-type type="application/x-stuffit">
    <magic priority="60">
      <match type="string" offset="0" value="StuffIt (c)1997-"/>
      <match type="string" offset="10" value="rLau"/>
    </magic>
    <glob pattern="*.sit"/>
    <glob pattern="*.sea" weight="40"/>
  </mime-type>
  <mime-type type="application/x-compact-pro">
    <comment>Compact Pro archive</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.cpt" weight="40"/>
  </mime-type>
  <mime-type type="application/x-packit">
    <comment>PackIt archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="string" offset="0" value="PMag"/>
      <match type="string" offset="0" value="PMa4"/>
    </magic>
    <glob pattern="*.pit"/>
  </mime-type>
  <mime-type type="application/x-applelink-acu">
    <comment>AppleLink ACU archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="string" offset="4" value="fZink"/>
    </magic>
    <glob pattern="*.acu"/>
  </mime-type>
  <mime-type type="application/x-binscii">
    <comment>BinSCII file</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="string" offset="0" value="FiLeStArTfIlEsTaRt"/>
    </magic>
    <glob pattern="*.bsc"/>
    <glob pattern="*.bsq"/>
  </mime-type>
  <mime-type type="application/x-squeeze">
    <comment>Squeezed file</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.qq"/>
  </mime-type>
  <mime-type type="application/x-classic-apple-disk">
    <comment>Apple II or classic Mac disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="60">
      <match type="string" offset="0" value="2IMG"/>
      <match type="string" offset="0" value="WOZ1\xFF"/>
      <match type="string" offset="0" value="WOZ2\xFF"/>
      <match type="string" offset="0" value="MOOF\xFF"/>
    </magic>
    <glob pattern="*.2mg"/>
    <glob pattern="*.d13"/>
    <glob pattern="*.dc42"/>
    <glob pattern="*.dsk" weight="40"/>
    <glob pattern="*.hdv" weight="40"/>
    <glob pattern="*.moof"/>
    <glob pattern="*.woz"/>
  </mime-type>
</mime-info>
