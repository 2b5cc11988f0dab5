// An 8-bit processor with four registers, which fetches from a memory outside it.
//   0 d . imm   load the immediate          4 d s .     d = d ^ s
//   1 d s .     d = d + s                   5 d . to    jump if d is not zero
//   2 d s .     d = d - s                   6 d . .     put d on the port
//   3 d s .     d = s                       7 d s .     d = s >> 1
module cpu (
    input clk,
    input reset,
    input [14:0] instruction,
    output [4:0] address,
    output reg [7:0] port,
    output reg strobe,
    output reg [3:0] heartbeat = 4'b1001
);
  reg [4:0] pc;
  reg [7:0] r0, r1, r2, r3;

  wire [2:0] op = instruction[14:12];
  wire [1:0] to = instruction[11:10];
  wire [1:0] from = instruction[9:8];
  wire [7:0] d = to[1] ? (to[0] ? r3 : r2) : (to[0] ? r1 : r0);
  wire [7:0] s = from[1] ? (from[0] ? r3 : r2) : (from[0] ? r1 : r0);
  wire [7:0] result = op == 0 ? instruction[7:0] : op == 1 ? d + s : op == 2 ? d - s :
                      op == 3 ? s : op == 4 ? d ^ s : op == 7 ? s >> 1 : d;
  assign address = pc;

  always @(posedge clk or posedge reset)
    if (reset) begin
      pc <= 0;
      {r0, r1, r2, r3} <= 32'h0000_00a5;
      port <= 8'hff;
      strobe <= 0;
    end else begin
      pc <= op == 5 && d != 0 ? instruction[4:0] : pc + 1;
      if (to == 0) r0 <= result;
      if (to == 1) r1 <= result;
      if (to == 2) r2 <= result;
      if (to == 3) r3 <= result;
      if (op == 6) port <= d;
      strobe <= op == 6;
    end

  // It has no reset, so it shows whether initial values survive the mapping.
  always @(posedge clk) heartbeat <= {heartbeat[2:0], heartbeat[3] ^ heartbeat[2]};
endmodule
