shelves:
  - name: top
    jars: [salt, sugar]
   - name: bottom
     jars: [flour]
