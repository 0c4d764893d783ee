import { watch } from 'holdfast';
import { watched } from 'holdfast/zustand';
import { createStore } from 'zustand/vanilla';

const FEE = 2;

// 1. An object's own method breaks its rule.
class Account {
  #balance = 80;
  visits = 0;

  get balance() {
    return this.#balance;
  }

  withdraw(amount: number) {
    this.visits++;
    if (amount > this.#balance) return; // The fee is forgotten.
    this.#balance -= amount + FEE;
  }
}

export const account = watch(new Account(), {
  inPlace: true,
  mode: 'report',
  invariants: { 'never overdrawn': ({ balance }) => balance >= 0 },
});
account.withdraw(80);

// 2. The caller keeps an argument, and changes it later.
type Item = { name: string; qty: number };

class Cart {
  items: Item[] = [];

  add(item: Item) {
    this.items.push(item);
  }
}

export const cart = watch(new Cart(), {
  inPlace: true,
  invariants: { 'no empty line': (c) => c.items.every((i) => i.qty > 0) },
});
const tea = { name: 'Tea', qty: 2 };
cart.add(tea);
tea.qty -= 2;
tea.name = 'Green tea';

// 3. A view sorts a store's state in place.
export const game = createStore(
  watched(() => ({ scores: [3, 9, 4] }), { name: 'game', immutable: true }),
);

function bestScore() {
  return game.getState().scores.sort((a, b) => b - a)[0];
}
console.log('Best score:', bestScore());
