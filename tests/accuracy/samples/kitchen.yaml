# A bakery's week.
name: "Corner bakery"
opened: 2019
address: {street: "Mill Lane", number: 12, town: "Ashby"}
days: ["tue", "wed", "thu", "fri", "sat"]

ovens:
  - name: "deck"
    trays: 6
    heat: {least: 180, most: 280}
    cleaned: ["tue", "fri"]
  - name: "fan"
    trays: 4
    heat: {least: 60, most: 230}
    cleaned: ["wed", "sat"]

recipes:
  - name: "sourdough"
    oven: "deck"
    minutes: 45
    needs:
      - {what: "flour", grams: 500}
      - {what: "water", grams: 350}
      - {what: "salt", grams: 10}
    steps:
      - "mix and rest"
      - "fold four times"
      - "shape and chill"
  - name: "scones"
    oven: "fan"
    minutes: 14
    needs:
      - {what: "flour", grams: 350}
      - {what: "butter", grams: 85}
      - {what: "milk", grams: 175}
    steps:
      - "rub the butter in"
      - "cut into rounds"

staff:
  early:
    starts: 4
    names: ["Ines", "Marek"]
  late:
    starts: 11
    names: ["Noor", "Tom", "Yuki"]
