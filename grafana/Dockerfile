# Untried: no Docker engine was at hand. Build from the repository's root: docker build -f grafana/Dockerfile .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY pom.xml ./
COPY examples examples
COPY src/main src/main
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip=true package

FROM eclipse-temurin:17-jre
RUN useradd --system offhook && install -d -o offhook -m 700 /data
COPY --from=build /build/target/offhook.jar /opt/offhook.jar
USER offhook
VOLUME /data
EXPOSE 8080 9400
ENTRYPOINT ["java", "-XX:+ExitOnOutOfMemoryError", "-XX:MaxRAMPercentage=50", "-jar", "/opt/offhook.jar"]
