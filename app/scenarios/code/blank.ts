import { watch } from 'holdfast';

const account = watch(
  { balance: 10 },
  {
    name: 'account',
    invariants: { 'is never overdrawn': ({ balance }) => balance >= 0 },
  },
);

account.balance -= 5; // Try 50.
console.log(account);
