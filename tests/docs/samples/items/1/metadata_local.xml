<dublin_core schema="local">
  <dcvalue element="catchment" qualifier="none">Itchen</dcvalue>
</dublin_core>
