# Model-written. It adds to the German that is built in.
de:
  attributes:
    contact_email: Kontaktadresse
  errors:
    codes:
      song_unreleased: '%{title} ist noch nicht erschienen'
      premium_only: Dafür ist das Premium-Abo nötig
