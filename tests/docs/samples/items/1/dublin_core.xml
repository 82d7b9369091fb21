<dublin_core>
  <dcvalue element="title" qualifier="none">Chalk streams</dcvalue>
  <dcvalue element="date" qualifier="issued">2014</dcvalue>
</dublin_core>
