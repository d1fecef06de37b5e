<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.quadrat</groupId>
    <artifactId>quadrat</artifactId>
    <version>0.3.0</version>
  </parent>
  <artifactId>quadrat-design</artifactId>
  <description>OSPATS and other stratifiers, and the planning of a survey.</description>

  <properties>
    <module.name>design</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.quadrat</groupId>
      <artifactId>quadrat-kriging</artifactId>
    </dependency>
    <dependency>
      <groupId>org.quadrat</groupId>
      <artifactId>quadrat-sampling</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.haifengl</groupId>
      <artifactId>smile-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.quadrat</groupId>
      <artifactId>quadrat-io</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
