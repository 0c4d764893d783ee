// The same reads and writes over tie-in's tables, by Objection and by hand.
import { Model } from 'objection';

export function objectionModels(knex) {
  const models = {};
  const relation = (own, other, side) => ({
    relation: Model.ManyToManyRelation,
    modelClass: () => models[other],
    join: {
      from: `${own}.id`,
      through: {
        from: `rel.${side === 'source' ? 'target' : 'source'}_id`,
        to: `rel.${side}_id`,
        extra: { relType: 'type' },
      },
      to: `${other}.id`,
    },
    filter: (query) =>
      query
        .where({
          'rel.source_comp': side === 'source' ? other : own,
          'rel.target_comp': side === 'source' ? own : other,
        })
        .orderBy('rel.id'),
  });
  const relations = {
    user: {},
    topic: { user: relation('topic', 'user', 'source'), post: relation('topic', 'post', 'target') },
    post: { user: relation('post', 'user', 'source'), topic: relation('post', 'topic', 'source') },
  };
  for (const [tableName, relationMappings] of Object.entries(relations)) {
    models[tableName] = class extends Model {
      static tableName = tableName;
      static relationMappings = relationMappings;
    };
    models[tableName].knex(knex);
  }
  return models;
}

/** One join for each relation. It knows the schema, so it asks for no links that cannot exist. */
async function attach(knex, nodes, own, other, side) {
  const near = side === 'source' ? 'target' : 'source';
  const rows = await knex('rel')
    .join(other, `${other}.id`, `rel.${side}_id`)
    .where({ [`${near}_comp`]: own, [`${side}_comp`]: other })
    .whereIn(`${near}_id`, [...new Set(nodes.map(({ self }) => self.id))])
    .orderBy('rel.id')
    .select(`${near}_id as owner`, 'type as relType', `${other}.*`);
  const byOwner = new Map();
  for (const { owner, ...self } of rows) byOwner.set(owner, [...(byOwner.get(owner) ?? []), self]);
  return nodes.flatMap((node) => (node[other] = (byOwner.get(node.self.id) ?? []).map((self) => ({ self }))));
}

const page = async (knex, table, offset, limit) =>
  (await knex(table).orderBy('id').offset(offset).limit(limit)).map((self) => ({ self }));

export const byHand = {
  async topic(knex, offset, limit) {
    const topics = await page(knex, 'topic', offset, limit);
    await attach(knex, topics, 'topic', 'user', 'source');
    await attach(knex, topics, 'topic', 'post', 'target');
    return topics;
  },
  async post(knex, offset, limit) {
    const posts = await page(knex, 'post', offset, limit);
    await attach(knex, posts, 'post', 'user', 'source');
    await attach(knex, await attach(knex, posts, 'post', 'topic', 'source'), 'topic', 'user', 'source');
    return posts;
  },
  createRels: (knex, userId, postIds) =>
    knex.transaction((trx) => {
      const link = { source_comp: 'user', source_id: userId, target_comp: 'post', type: 'likes' };
      const fresh = trx('post')
        .select(trx.raw("'user', cast(? as integer), 'post', id, 'likes'", [userId]))
        .whereIn('id', postIds)
        .whereNotExists(trx('rel').where(link).whereRaw('target_id = post.id'));
      return trx.into(trx.raw('rel (source_comp, source_id, target_comp, target_id, type)')).insert(fresh);
    }),
  del: (knex, body) =>
    knex.transaction(async (trx) => {
      const posts = () => trx('post').where({ body });
      for (const side of ['source', 'target'])
        await trx('rel').where(`${side}_comp`, 'post').whereIn(`${side}_id`, posts().select('id')).del();
      return posts().del();
    }),
};
