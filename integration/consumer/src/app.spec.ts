import { Test } from '@nestjs/testing';
import { AppModule } from './app.module';
import { ask } from './ask';

test('the app answers', async () => {
  const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
  expect(await ask(module.createNestApplication())).toBe(process.env.ANSWERS);
});
