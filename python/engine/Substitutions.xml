<linker>
  <!--
    The search for a repeated key in a large JSON object seeds its hash from OpenSSL, and the runtime ends a process
    that has none. A secret seed guards a server from strangers' keys. The engine reads its own user's, so 0 will do.
  -->
  <assembly fullname="System.Text.Json">
    <type fullname="System.Marvin">
      <method signature="System.Void .cctor()" body="stub" />
    </type>
  </assembly>
</linker>
