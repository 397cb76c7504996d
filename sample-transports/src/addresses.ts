import { Transport, type TcpOptions } from '@nestjs/microservices';

export const HOST = '127.0.0.1';
export const PORT = Number(process.env.PORT ?? 3000);

export const TCP = {
  transport: Transport.TCP,
  options: { host: HOST, port: Number(process.env.TCP_PORT ?? 3001) },
} satisfies TcpOptions;
