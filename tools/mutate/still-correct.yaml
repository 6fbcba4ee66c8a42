buddy: {}
