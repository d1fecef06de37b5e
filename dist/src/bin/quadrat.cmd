@echo off
rem Runs Quadrat. QUADRAT_OPTS holds options for Java, such as -Xmx8g.
setlocal DisableDelayedExpansion
set "QUADRAT_JAVA=java"
if defined JAVA_HOME set "QUADRAT_JAVA=%JAVA_HOME:"=%\bin\java"
rem Quadrat prints UTF-8, so the console gets that code page until the run ends. chcp would otherwise swallow piped input.
set "QUADRAT_PAGE="
for /f "tokens=2 delims=:." %%p in ('chcp ^<nul 2^>nul') do set "QUADRAT_PAGE=%%p"
if defined QUADRAT_PAGE chcp 65001 <nul >nul
"%QUADRAT_JAVA%" -XX:+UseParallelGC -XX:MaxRAMPercentage=70 -XX:MaxNewSize=256m %QUADRAT_OPTS% -jar "%~dp0..\quadrat.jar" %*
set "QUADRAT_STATUS=%ERRORLEVEL%"
if defined QUADRAT_PAGE chcp %QUADRAT_PAGE% <nul >nul
if "%QUADRAT_STATUS%"=="9009" echo Error: Quadrat needs Java 17 or later, and it was not found. 1>&2
exit /b %QUADRAT_STATUS%
