// One app that takes an order as a message and as a mutation, under the stock pipe or under the module.
import { fromSample } from '../support/sample-packages.js';
import { serve, workerConfig } from '../support/workers.js';

const { Controller, Module, ValidationPipe } = fromSample('@nestjs/common');
const { NestFactory } = fromSample('@nestjs/core');
const { ApolloDriver } = fromSample('@nestjs/apollo');
const { Args, GraphQLModule, Mutation, Resolver } = fromSample('@nestjs/graphql');
const { MessagePattern, Payload } = fromSample('@nestjs/microservices');
const { Type } = fromSample('class-transformer');
const { IsArray, IsEmail, IsInt, IsOptional, IsString, MaxLength, Min, ValidateNested } = fromSample('class-validator');

const typeDefs = `
  input Item { sku: String!, qty: Int!, note: String }
  input Order { email: String!, items: [Item!]! }
  type Query { unused: Int }
  type Mutation { place(order: Order!): Int! }`;

// The order of support/orders.js, with this copy of class-validator.
function dto(fields) {
  class Dto {}
  for (const [name, rules] of Object.entries(fields)) Reflect.decorate(rules, Dto.prototype, name);
  return Dto;
}
const Item = dto({ sku: [IsString()], qty: [IsInt(), Min(1)], note: [IsOptional(), IsString(), MaxLength(200)] });
const Order = dto({ email: [IsEmail()], items: [IsArray(), ValidateNested({ each: true }), Type(() => Item)] });
for (let i = 0; i < 300; i++) dto({ [`name${i}`]: [IsString(), MaxLength(50)], [`count${i}`]: [IsInt(), Min(0)] });

function placing(classDecorator, methodDecorator, parameterDecorator) {
  class Orders {
    place(order) {
      return order.items.length;
    }
  }
  Reflect.defineMetadata('design:paramtypes', [Order], Orders.prototype, 'place');
  parameterDecorator(Orders.prototype, 'place', 0);
  methodDecorator(Orders.prototype, 'place', Object.getOwnPropertyDescriptor(Orders.prototype, 'place'));
  classDecorator(Orders);
  return Orders;
}

const isStock = workerConfig().variant === 'stock';
const imports = [GraphQLModule.forRoot({ driver: ApolloDriver, typeDefs, includeStacktraceInErrorResponses: false })];
if (!isStock) {
  const transports = [
    fromSample('nestjs-rescue/graphql').graphqlErrors(),
    fromSample('nestjs-rescue/microservices').rpcErrors(),
  ];
  imports.push(fromSample('nestjs-rescue').ErrorsModule.forRoot({ transports }));
}

class AppModule {}
Module({
  imports,
  controllers: [placing(Controller(), MessagePattern('place'), Payload())],
  providers: [placing(Resolver(), Mutation('place'), Args('order'))],
})(AppModule);

const app = await NestFactory.create(AppModule, { logger: false });
if (isStock) app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
const tcp = app.connectMicroservice({ options: { host: '127.0.0.1', port: 0 } }, { inheritAppConfig: true });
await app.startAllMicroservices();
await app.listen(0, '127.0.0.1');

const cpu = () => process.cpuUsage().user + process.cpuUsage().system;
serve({ cpu }, { port: app.getHttpServer().address().port, tcpPort: tcp.unwrap().address().port });
