@echo off
rem For a double click: the same as "python run.py install".
setlocal
set "python=python"
py -3 --version >nul 2>nul
if not errorlevel 1 set "python=py -3"
%python% "%~dp0run.py" install %*
set "status=%errorlevel%"
if "%status%"=="9009" echo Python was not found. Install it from python.org, and try again.
pause
exit /b %status%
