import { createIs, is } from 'holdfast';

function createUser(firstName: unknown, lastName: unknown, birthDate: unknown) {
  is.valid(is.string, is.string, is.date, arguments);
}
createUser('Thomas', 'Anderson', new Date('1971-09-13'));
createUser('Thomas', 'Anderson', '1971-09-13'); // A string is not a Date.

// Length bounds, and an optional value.
function rename(name: unknown, nickname?: unknown) {
  is.valid(is.stringBetween(1, 12), is.maybeString, arguments);
}
rename('Trinity');
rename('The One Who Was Foretold', 'Neo');

// Objects, to any depth. Secrets are masked in every message.
const account = is.objectWithProps({
  password: is.stringGTE(8),
  address: is.objectWithProps({ zip: is.stringBetween(5, 10) }),
});
const save = (user: unknown) => is.valid(account, [user]);
save({ password: 'follow the rabbit', address: { zip: 90210 } });

// Any named function is a check.
const evenNumber = (value: number) => value % 2 === 0;
const pairUp = (players: number) => is.valid(evenNumber, [players]);
pairUp(7);

// By default a failure warns and the program carries on. It can throw instead.
const strict = createIs({ throw: true });
function withdraw(amount: number) {
  strict.valid(strict.numberGT(0), arguments);
  console.log('Paid out', amount);
}
try {
  withdraw(-20);
} catch (error) {
  console.log('Refused:', error);
}
