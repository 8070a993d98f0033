from ifmxl.cli import main

main(prog_name="ifmxl")
