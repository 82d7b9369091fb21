"""What the public site reads. Each function answers as to a guest, whoever's session it is given."""
