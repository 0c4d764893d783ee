const { watch } = require('holdfast');

exports.cart = watch(
  {
    items: [],
    add(item) {
      this.items.push(item);
    },
  },
  { name: 'cart', inPlace: true, invariants: { stocked: ({ items }) => items.every(({ qty }) => qty > 0) } },
);
