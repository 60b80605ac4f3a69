# Two replicas that share an asset folder, behind HAProxy on localhost:8080.
#     docker compose -f server/deploy/compose.yaml up --build
# compose.s3.yaml puts the assets in a bucket instead.
name: frusta

x-replica: &replica
  build: ../..
  environment:
    FRUSTA_ASSET_DIR: /var/lib/frusta/assets
    FRUSTA_TRUSTED_PROXIES: 172.30.80.2 # HAProxy, below
    # These are taken from the shell, if they are set there.
    FRUSTA_TOKEN:
    FRUSTA_TOKENS: # such as site:write:SECRET,reports:render:SECRET
    FRUSTA_URL_KEY: # for signed preview URLs
    FRUSTA_LOOK: # such as studio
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
    networks:
      default: {ipv4_address: 172.30.80.2}
    ports:
      - 127.0.0.1:8080:8080 # set a token before opening it to other machines
    depends_on:
      one: {condition: service_healthy}
      two: {condition: service_healthy}
    restart: unless-stopped

networks:
  default:
    ipam: # the replicas get addresses from the upper half, so that none takes HAProxy's
      config: [{subnet: 172.30.80.0/24, ip_range: 172.30.80.128/25}]

volumes:
  assets:
