import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { ErrorsModule } from 'nestjs-rescue';
import { graphqlErrors } from 'nestjs-rescue/graphql';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { HOST, PORT, TCP } from './addresses.js';
import { SongsController } from './songs.controller.js';
import { SongsResolver } from './songs.resolver.js';
import { SongsService } from './songs.service.js';

@Module({
  imports: [
    ErrorsModule.forRoot({ transports: [graphqlErrors(), rpcErrors()] }),
    GraphQLModule.forRoot<ApolloDriverConfig>({ driver: ApolloDriver, autoSchemaFile: true }),
  ],
  controllers: [SongsController],
  providers: [SongsResolver, SongsService],
})
class AppModule {}

const app = await NestFactory.create(AppModule);
app.connectMicroservice(TCP);
await app.startAllMicroservices();
await app.listen(PORT, HOST);
