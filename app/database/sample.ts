/** A small shop, with two references broken on purpose, and one that it does not declare. */
export const SAMPLE_SQL = `
create table customers (id integer primary key, name text, city text, favourite_product_id integer);
create table categories (id integer primary key, name text, parent_id references categories);
create table products (id integer primary key, name text, price real, category_id references categories);
create table orders (id integer primary key, customer_id references customers, placed_at datetime);
create table order_lines (order_id references orders, product_id references products, quantity integer, primary key (order_id, product_id));

insert into customers values (1, 'Harbour Café', 'Bergen', 1), (2, 'Corner Books', 'Porto', 8);
insert into categories values (1, 'Drinks', null), (2, 'Tea', 1);
insert into products values (1, 'Sencha', 7.5, 2), (2, 'Espresso beans', 12, 1), (3, 'Oat biscuits', 3.2, 9);
insert into orders values (1, 1, '2026-03-02 09:15:00'), (2, 5, '2026-03-04 14:40:00');
insert into order_lines values (1, 1, 4), (1, 2, 2), (2, 3, 10);
`;
