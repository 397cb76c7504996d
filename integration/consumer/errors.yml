later:
  status: 402
  message: Come back later
