(* The machine's end of the serial protocol. Bytes pass as they are, except for the escape,
   which with the byte after it says something else. *)
MODULE Serial;
  IMPORT SYSTEM;

  CONST
    data = -56; status = -52;  (* the port's addresses *)
    received = 0; ready = 1;   (* its status bits *)
    escape = 10H;
    (* What may follow the escape. *)
    literal = 0F5H; end* = 0F6H; trap* = 0F7H; damaged* = 0F8H; controlC = 0FAH;

  VAR ended: BOOLEAN;

  PROCEDURE Send(byte: INTEGER);
  BEGIN
    REPEAT UNTIL SYSTEM.BIT(status, ready);
    SYSTEM.PUT(data, byte)
  END Send;

  PROCEDURE Receive(): INTEGER;
    VAR byte: INTEGER;
  BEGIN
    REPEAT UNTIL SYSTEM.BIT(status, received);
    SYSTEM.GET(data, byte)
    RETURN byte MOD 100H
  END Receive;

  (* Begins a message to the host. *)
  PROCEDURE Signal*(message: INTEGER);
  BEGIN Send(escape); Send(message)
  END Signal;

  (* Sends a word of a message, low byte first. *)
  PROCEDURE SendWord*(word: INTEGER);
    VAR i: INTEGER;
  BEGIN
    FOR i := 1 TO 4 DO Send(word MOD 100H); word := ASR(word, 8) END
  END SendWord;

  (* Writes a byte of the program's output. *)
  PROCEDURE Write*(ch: CHAR);
  BEGIN
    Send(ORD(ch));
    IF ORD(ch) = escape THEN Send(literal) END
  END Write;

  (* The next byte of the program's input, or -1 after the last. *)
  PROCEDURE Read*(): INTEGER;
    VAR byte, second: INTEGER;
  BEGIN
    byte := -1;
    IF ~ended THEN
      byte := Receive();
      IF byte = escape THEN
        second := Receive();
        IF second = end THEN ended := TRUE; byte := -1 ELSIF second = controlC THEN byte := 3 END
      END
    END
    RETURN byte
  END Read;

END Serial.
