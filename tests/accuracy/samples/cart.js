import { EventEmitter } from "node:events";
import * as prices from "./prices.js";

const TAX = { food: 0.07, other: 0.19 };

export class Cart extends EventEmitter {
  constructor(owner, items = []) {
    super();
    this.owner = owner;
    this.items = new Map(items.map((item) => [item.id, item]));
  }

  add(id, count = 1) {
    if (count <= 0) {
      throw new RangeError("the count must be positive");
    }
    const item = this.items.get(id) || { id, count: 0 };
    this.items.set(id, { ...item, count: item.count + count });
    this.emit("change", id);
  }

  async total(currency) {
    let sum = 0;
    for (const { id, count } of this.items.values()) {
      const price = await prices.lookUp(id, currency);
      sum += count * price.net * (1 + TAX[price.group]);
    }
    return Math.round(sum * 100) / 100;
  }
}

export function describe(cart) {
  switch (cart.items.size) {
    case 0:
      return "empty";
    default:
      return [...cart.items.keys()].sort().join(", ");
  }
}

export default async function checkOut(cart, send) {
  for (let attempt = 0; attempt < 3; attempt++) {
    try {
      const reply = await send("/orders", {
        method: "POST",
        body: JSON.stringify({ owner: cart.owner, items: describe(cart) }),
      });
      if (reply.ok) {
        return reply.json();
      } else if (reply.status === 409) {
        cart.items.forEach((item) => {
          console.warn("sold out", item.id);
        });
      }
    } catch (error) {
      console.error(attempt > 0 ? "failed again" : "failed", error);
    }
  }
  return null;
}
