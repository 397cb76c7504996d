import { boot } from './boot.js';
import { ApolloDriver } from '@nestjs/apollo';
import { Args, GraphQLModule, Query, Resolver } from '@nestjs/graphql';

export function answersOf(adapter, { hasModule }) {
  @Resolver()
  class Songs {
    @Query('title') title(@Args('title') title: string) {
      return title;
    }
  }
  const graphql = GraphQLModule.forRoot({
    driver: ApolloDriver,
    typeDefs: 'type Query { title(title: String): String }',
  });
  const load = async () => (await import('nestjs-rescue/graphql')).graphqlErrors();
  return boot(adapter, { imports: [graphql], providers: [Songs] }, hasModule ? load : undefined);
}
