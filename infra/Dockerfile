# From the repository's root: docker build -f infra/Dockerfile -t whocould .
FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN mkdir /data && chown node /data && ln -s /app/dist/apps/cli/src/main.js /usr/local/bin/whocould
USER node
ENV NODE_ENV=production WHOCOULD_DATA=/data WHOCOULD_HOST=0.0.0.0
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8080/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["whocould"]
CMD ["serve"]
