<eprints xmlns="http://eprints.org/ep2/data/2.0">
  <eprint id="https://eprints.example/id/eprint/1">
    <eprintid>1</eprintid><eprint_status>archive</eprint_status><userid>31</userid>
    <type>article</type><title>Moss on slate roofs</title><field_station>Blaenau</field_station>
    <subjects><item>QK</item></subjects><divisions><item>sch_bio</item></divisions>
    <documents><document>
      <security>public</security>
      <files><file><filename>moss.txt</filename><data encoding="base64">TW9zcwo=</data></file></files>
    </document></documents>
  </eprint>
  <eprint id="https://eprints.example/id/eprint/2">
    <eprintid>2</eprintid><eprint_status>buffer</eprint_status><type>thesis</type><title>Lichen on brick walls</title>
  </eprint>
</eprints>
