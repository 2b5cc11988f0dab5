// Runs a program that puts the Fibonacci numbers on the port, with a second reset on the way.
// Prints the outputs just before each rising edge, and dumps the processor's ports.
module bench;
  reg clk = 0, reset = 1;
  reg [14:0] rom[0:31];
  wire [4:0] address;
  wire [7:0] port;
  wire [3:0] heartbeat;
  wire strobe;
  integer i;

  cpu dut (clk, reset, rom[address], address, port, strobe, heartbeat);

  function [14:0] encode(input [2:0] op, input [1:0] to, input [1:0] from, input [7:0] value);
    encode = {op, to, from, value};
  endfunction

  initial begin
    for (i = 0; i < 32; i = i + 1) rom[i] = 0;
    rom[0] = encode(0, 0, 0, 1);
    rom[1] = encode(0, 1, 0, 1);
    rom[2] = encode(0, 3, 0, 12);
    rom[3] = encode(6, 0, 0, 0);
    rom[4] = encode(3, 2, 1, 0);
    rom[5] = encode(1, 1, 0, 0);
    rom[6] = encode(3, 0, 2, 0);
    rom[7] = encode(0, 2, 0, 1);
    rom[8] = encode(2, 3, 2, 0);
    rom[9] = encode(5, 3, 0, 3);
    rom[10] = encode(4, 0, 1, 0);
    rom[11] = encode(7, 0, 0, 0);
    rom[12] = encode(6, 0, 0, 0);
    rom[13] = encode(5, 2, 0, 0);
    $dumpfile("cpu.vcd");
    $dumpvars(1, dut);
    for (i = 0; i < 300; i = i + 1) begin
      reset = i < 2 || i == 170;
      #4 $display("outputs %b %b %b %b", address, port, strobe, heartbeat);
      #1 clk = 1;
      #5 clk = 0;
    end
    $finish;
  end
endmodule
