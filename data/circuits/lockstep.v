// Two 4-bit accumulators in lockstep behind one input register. The alarm compares them.
// Its flip-flops are Yosys's own cells, which need no library.

module register (input clk, input [3:0] d, output [3:0] q);
  \$_DFF_P_ bit0 (.C(clk), .D(d[0]), .Q(q[0])), bit1 (.C(clk), .D(d[1]), .Q(q[1])),
            bit2 (.C(clk), .D(d[2]), .Q(q[2])), bit3 (.C(clk), .D(d[3]), .Q(q[3]));
endmodule

module full_adder (input a, b, carry_in, output sum, carry_out);
  xor half (odd, a, b), whole (sum, odd, carry_in);
  nand both (generates, a, b), passes (propagates, odd, carry_in);
  nand carry (carry_out, generates, propagates);
endmodule

module accumulator (input clk, input [3:0] step, output [3:0] total);
  wire [3:0] next;
  wire [4:1] carry;
  xor sum0 (next[0], total[0], step[0]);
  and carry0 (carry[1], total[0], step[0]);
  full_adder add1 (total[1], step[1], carry[1], next[1], carry[2]),
             add2 (total[2], step[2], carry[2], next[2], carry[3]),
             add3 (total[3], step[3], carry[3], next[3], carry[4]);
  register state (clk, next, total);
endmodule

module comparator (input clk, input [3:0] a, b, output alarm);
  wire [3:0] differs;
  xor (differs[0], a[0], b[0]), (differs[1], a[1], b[1]);
  xor (differs[2], a[2], b[2]), (differs[3], a[3], b[3]);
  or any (mismatch, differs[0], differs[1], differs[2], differs[3]);
  \$_DFF_P_ flag (.C(clk), .D(mismatch), .Q(alarm));
endmodule

module lockstep (input clk, input [3:0] data, output [3:0] total, output alarm);
  wire [3:0] step, shadow_total;
  register entry (clk, data, step);
  accumulator main (clk, step, total), shadow (clk, step, shadow_total);
  comparator check (clk, total, shadow_total, alarm);
endmodule
