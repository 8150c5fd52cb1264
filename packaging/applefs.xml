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
</mime-info>
