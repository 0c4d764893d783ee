import { assert } from 'holdfast';

type Amount = number;

function pay(amount: Amount): void {
  try {
    assert(amount > 0, 'The amount must be positive.');
  } catch {
    // The app hides it.
  }
}

document.querySelector('button')!.onclick = () => pay(-1);
document.querySelector('a')!.onclick = () => pay(0);
