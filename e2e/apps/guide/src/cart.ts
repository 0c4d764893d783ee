export class Cart {
  items: { name: string; price: number }[] = [];
  total = 0;

  add(name: string, price: number) {
    this.items.push({ name, price });
    this.total += price;
  }
}
