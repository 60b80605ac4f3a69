# Two replicas that share an asset folder, behind HAProxy on localhost:8080.
#     docker compose -f server/deploy/compose.yaml up --build
name: frusta

x-replica: &replica
  build: ../..
  environment:
    FRUSTA_ASSET_DIR: /var/lib/frusta/assets
    FRUSTA_TOKEN: # taken from the shell, if it is set there
  volumes:
    - assets:/var/lib/frusta
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 2g # frustad takes three quarters of it as --max-memory
  stop_grace_period: 65s # twice --timeout, and a little
  restart: unless-stopped

services:
  one: *replica
  two: *replica
  haproxy:
    image: docker.io/library/haproxy:2.6
    environment:
      LISTEN: ":8080"
      REPLICA_1: one:8080
      REPLICA_2: two:8080
      DNS: 127.0.0.11:53 # Docker's own
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      - 127.0.0.1:8080:8080 # set FRUSTA_TOKEN before opening it to other machines
    depends_on:
      one: {condition: service_healthy}
      two: {condition: service_healthy}
    restart: unless-stopped

volumes:
  assets:
