# Settings go in a file named .env beside this one, such as NUTIKAS_DOMAIN=live.example.org
name: nutikas

services:
  nutikas:
    build: .
    restart: unless-stopped
    env_file:
      - path: .env
        required: false
    environment:
      NUTIKAS_PUBLIC_URL: https://${NUTIKAS_DOMAIN:-localhost}
      NUTIKAS_BACKUP_DIR: ${NUTIKAS_BACKUP_DIR:-/backups}
      # Docker's own networks. The server has no port outside them, so only Caddy reaches it.
      NUTIKAS_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,fd00::/8
    volumes:
      - data:/data
      - ${NUTIKAS_BACKUP_VOLUME:-backups}:/backups
    ulimits:
      nofile: 65536

  caddy:
    image: caddy:2
    restart: unless-stopped
    environment:
      NUTIKAS_DOMAIN: ${NUTIKAS_DOMAIN:-localhost}
      NUTIKAS_SERVER: nutikas:8080
    ports:
      - 80:80
      - 443:443
      - 443:443/udp
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    ulimits:
      nofile: 65536

networks:
  default:
    # Without IPv6 here, Docker relays IPv6 visitors from one address of its own, and they all share its limits.
    enable_ipv6: ${NUTIKAS_IPV6:-true}

volumes:
  data:
  backups:
  certificates:
