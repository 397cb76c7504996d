// A process of its own, because source maps are on or off for a whole process.
import { Controller, Get, Post, Req } from '@nestjs/common';
import { DataSource, EntitySchema } from 'typeorm';
import { BROWSER } from '../../../test/support/http.js';
import { PLATFORMS, withApp } from '../../../test/support/test-app.js';

const columns = { id: { type: Number, primary: true }, name: { type: String }, password: { type: String } };
const User = new EntitySchema({ name: 'users', columns });
const source = await new DataSource({ type: 'sqljs', entities: [User], synchronize: true }).initialize();

@Controller()
class Users {
  @Get() async search() {
    return await source.createQueryBuilder(User, 'u').select('u.id').where('nmae = :name', { name: 'Ada' }).getMany();
  }
  @Post() async signUp(@Req() { body }) {
    await source.manager.insert(User, body);
  }
}

const nameless = { id: 1, password: [...'hunter2'].reverse().join('') };

for (const platform of PLATFORMS) {
  await withApp(platform, { controllers: [Users], options: { debug: true } }, async (app) => {
    const search = (await app.get('/')).json.meta.debug;
    const signUp = (await app.send('POST /', nameless)).json.meta.debug;
    console.log(JSON.stringify({ search, signUp, page: (await app.send('POST /', nameless, BROWSER)).text }));
  });
}
