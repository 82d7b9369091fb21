<eprints xmlns="http://eprints.org/ep2/data/2.0">
  <eprint><eprint_status>archive</eprint_status><type>article</type><title>Moss on slate roofs</title></eprint>
  <eprint><eprint_status>buffer</eprint_status><type>thesis</type><title>Lichen on brick walls</title></eprint>
</eprints>
