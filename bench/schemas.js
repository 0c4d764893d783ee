// Schemas in common styles, with the keys that they would declare. They were written for this project, by a model.
// A column is `name`, `name:kind` or `name>parent`. `?` makes a reference mostly NULL, and `!` gives it orphans.

export const SCHEMAS = {
  Rails: {
    key: () => 'id',
    tables: {
      users: [300, 'email:text sign_in_count role account_id>accounts invited_by_id>users?'],
      accounts: [20, 'name:text seats stripe_customer_id:text'],
      categories: [12, 'name:text position parent_id>categories?'],
      posts: [2000, 'title:text author_id>users! category_id>categories comments_count status'],
      comments: [5000, 'body:text post_id>posts! user_id>users parent_id>comments? score'],
      addresses: [400, 'city:text user_id>users zip'],
      orders: [900, 'billing_address_id>addresses shipping_address_id>addresses user_id>users total state'],
      line_items: [3000, 'order_id>orders! quantity price_cents'],
      refunds: [0, 'order_id>orders amount'],
    },
  },
  Django: {
    key: () => 'id',
    tables: {
      auth_user: [150, 'username:text is_staff'],
      auth_group: [5, 'name:text'],
      auth_user_groups: [200, 'user_id>auth_user group_id>auth_group'],
      django_content_type: [30, 'model:text'],
      django_admin_log: [600, 'object_id action_flag content_type_id>django_content_type user_id>auth_user'],
      polls_question: [80, 'question_text:text created_by_id>auth_user'],
      polls_choice: [300, 'votes question_id>polls_question!'],
      shop_productcategory: [9, 'name:text level'],
      shop_product: [500, 'stock category_id>shop_productcategory owner_id>auth_user'],
    },
  },
  Prisma: {
    key: () => 'id',
    text: true,
    tables: {
      User: [100, 'email:text teamId>Team? age'],
      Team: [10, 'name:text ownerId>User'],
      Post: [700, 'authorId>User! viewCount published'],
      Tag: [25, 'name:text'],
      _PostToTag: [900, 'A>Post B>Tag'],
      Account: [120, 'userId>User providerAccountId:text expires_at'],
      Invite: [40, 'inviter>User target>Team attempts'],
    },
  },
  'Pascal case': {
    key: (table) => `${table.replace(/^tbl|s$/g, '')}ID`,
    tables: {
      tblCustomers: [90, 'Name:text RegionID>tblRegions CreditRating'],
      tblRegions: [4, 'Name:text'],
      tblEmployees: [25, 'ReportsTo>tblEmployees? Extension Grade DeptID>tblDepartments'],
      tblDepartments: [6, 'Name:text ManagerID>tblEmployees Floor'],
      tblInvoices: [
        1500,
        'CustomerID>tblCustomers! SalesRepID>tblEmployees Terms PrintCount ApprovedBy>tblEmployees?',
      ],
    },
  },
  'bare names': {
    key: () => 'id',
    tables: {
      authors: [60, 'name:text born'],
      publishers: [8, 'name:text'],
      languages: [14, 'name:text'],
      books: [800, 'title:text author>authors! publisher>publishers language>languages pages edition rating'],
      ratings: [5, 'label:text'],
      loans: [1200, 'book>books renewals days'],
    },
  },
};

/** A schema's SQL with no key declared, and the references that it has. */
export function build({ key, tables, text }) {
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const idOf = (table, index) =>
    text
      ? `'c${((index * 2654435761 + table.length * 97 + table.charCodeAt(0) * 7919) % 2 ** 40).toString(36)}0${table.length}'`
      : index;
  const statements = [];
  const expected = [];
  for (const [table, [count, list]] of Object.entries(tables)) {
    const columns = list.split(' ').map((spec) => /^(\w+)(?::(\w+))?(?:>(\w+)([?!])?)?$/.exec(spec).slice(1));
    const typeOf = ([, kind, parent]) => kind ?? (parent && text ? 'text' : 'integer');
    statements.push(
      `create table "${table}" ("${key(table)}" ${text ? 'text' : 'integer'} primary key, ${columns.map((column) => `"${column[0]}" ${typeOf(column)}`)})`,
    );
    for (const [name, , parent] of columns) if (parent) expected.push(`${table}.${name} ${parent}`);
    const valueOf = ([name, kind, parent, trait]) => {
      if (!parent) return kind ? `'${name} ${random(1e6)}'` : 1 + random(name.length);
      if (trait === '?' && random(4)) return 'null';
      return idOf(parent, 1 + random(tables[parent][0]) + (trait === '!' && !random(15) ? 100_000 : 0));
    };
    for (let row = 1; row <= count; row++)
      statements.push(`insert into "${table}" values (${idOf(table, row)}, ${columns.map(valueOf)})`);
  }
  return { script: `begin; ${statements.join(';')}; commit`, expected };
}

/** A copy of a SQLite database without its foreign keys, and the keys that it declared. */
export async function withoutKeys(db) {
  const expected = [];
  for (const { name } of await db.raw(
    "select name from sqlite_master where type = 'table' and name not like 'sqlite_%'",
  )) {
    const columns = await db.raw('select * from pragma_table_info(?)', [name]);
    for (const key of await db.raw('select * from pragma_foreign_key_list(?)', [name]))
      expected.push(`${name}.${key.from} ${key.table}`);
    const primary = columns.filter(({ pk }) => pk).map((column) => `"${column.name}"`);
    await db.raw(`pragma foreign_keys = off; pragma legacy_alter_table = on;
      create table copy (${columns.map((column) => `"${column.name}" ${column.type}`)}, primary key (${primary}));
      insert into copy select * from "${name}"; drop table "${name}"; alter table copy rename to "${name}"`);
  }
  return expected;
}
