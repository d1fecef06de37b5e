<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.quadrat</groupId>
    <artifactId>quadrat</artifactId>
    <version>0.3.0</version>
  </parent>
  <artifactId>quadrat-notebooks</artifactId>
  <description>The Jupyter kernel's libraries, and the inline display of tables and figures.</description>

  <properties>
    <module.name>notebooks</module.name>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.quadrat</groupId>
      <artifactId>quadrat-results</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.padreati</groupId>
      <artifactId>rapaio-jupyter-kernel</artifactId>
      <version>3.0.1</version>
      <!-- Its jar holds all that it needs. -->
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
