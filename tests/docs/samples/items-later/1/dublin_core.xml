<dublin_core>
  <dcvalue element="title" qualifier="none">Chalk streams of Hampshire</dcvalue>
  <dcvalue element="date" qualifier="issued">2014</dcvalue>
</dublin_core>
