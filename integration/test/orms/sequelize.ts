import { DataTypes, Sequelize } from 'sequelize';

export async function connect({ dialect, url }) {
  const options = { logging: false, define: { timestamps: false, freezeTableName: true } };
  const sequelize =
    dialect === 'sqlite'
      ? new Sequelize({ ...options, dialect, storage: url })
      : new Sequelize(url.replace('postgresql', 'postgres'), options);
  const id = () => ({ type: DataTypes.INTEGER, primaryKey: true });
  const Artist = sequelize.define(
    'hidden_artists',
    {
      id: id(),
      stage_name: { type: DataTypes.STRING, allowNull: false, unique: true, validate: { notIn: [['reserved']] } },
    },
    { version: true },
  );
  const Song = sequelize.define(
    'hidden_songs',
    { id: id(), artist_id: { type: DataTypes.INTEGER, references: { model: Artist } }, title: DataTypes.STRING },
    { indexes: [{ unique: true, fields: ['artist_id', 'title'] }] },
  );
  await sequelize.sync();
  return {
    addArtist: (row) => Artist.create(row),
    addSong: (row) => Song.create(row),
    renameArtist: (id, stage_name) => Artist.update({ stage_name }, { where: { id } }),
    removeArtist: (id) => Artist.destroy({ where: { id } }),
    findArtist: (id) => Artist.findByPk(id, { rejectOnEmpty: true }),
    async saveStale(id) {
      const [first, second] = [await Artist.findByPk(id), await Artist.findByPk(id)];
      await first.update({ stage_name: `first ${Math.random()}` });
      await second.update({ stage_name: 'second' });
    },
    query: (sql) => sequelize.query(sql),
    close: () => sequelize.close(),
  };
}
